import { useRef } from "preact/hooks";
import type { Attempt } from "../api/attempt";
import type { Bytes } from "../crypto/format";
import { Failure } from "../failure";
import type { Task } from "./task";

interface Props {
  label: string;
  task: Task;
  maxSize: number;
  onFile(content: Bytes, attempt: Attempt): Promise<unknown>;
}

/** A button that asks for one small file, and runs a task on its content. */
export function FileButton({ label, task, maxSize, onFile }: Props) {
  const input = useRef<HTMLInputElement>(null);
  async function read(file: File, attempt: Attempt) {
    if (file.size > maxSize) throw new Failure("picked_too_large");
    if (file.size === 0) throw new Failure("picked_empty");
    return onFile(new Uint8Array(await file.arrayBuffer()), attempt);
  }
  return (
    <>
      <button type="button" aria-disabled={task.busy} onClick={() => input.current?.click()}>
        {label}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          currentTarget.value = "";
          if (file) void task.run((attempt) => read(file, attempt));
        }}
      />
    </>
  );
}
