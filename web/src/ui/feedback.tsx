import type { ComponentChildren, JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { errorText, t } from "../i18n";
import type { Loaded } from "./hooks";

type Tone = "info" | "success" | "warning" | "danger";

export function Notice({ tone = "info", children }: { tone?: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === "danger" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function ErrorNotice({ error }: { error: unknown }) {
  return error === undefined ? null : <Notice tone="danger">{errorText(error)}</Notice>;
}

/** Shows that work is going on, and how far it is if done, from 0 to 1, is known. */
export function Progress({ label, done }: { label: string; done?: number }) {
  return (
    <div class="progress" role="status">
      <span>{label}</span>
      {done === undefined ? (
        <progress key="unknown" aria-label={label} />
      ) : (
        <progress aria-label={label} value={done} />
      )}
    </div>
  );
}

export function Badge({ tone = "info", children }: { tone?: Tone; children: ComponentChildren }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

/** Shows a loading state, an error with a way to try again, or the loaded value. */
export function Await<T>({
  loaded,
  label,
  children,
}: {
  loaded: Loaded<T>;
  label?: string;
  children: (value: T) => JSX.Element;
}) {
  return (
    <>
      {loaded.error !== undefined && (
        <Notice tone="danger">
          <span>{errorText(loaded.error)}</span>
          <button type="button" onClick={loaded.reload}>
            {t("common.tryAgain")}
          </button>
        </Notice>
      )}
      {loaded.value !== undefined && children(loaded.value)}
      {loaded.value === undefined && loaded.error === undefined && <Progress label={label ?? t("common.loading")} />}
    </>
  );
}

/** Keeps malformed data in one part of a page from taking the rest with it. */
export function Contained({ children }: { children: ComponentChildren }) {
  const [error] = useErrorBoundary();
  return error ? <Notice tone="warning">{t("error.cannot_show")}</Notice> : children;
}
