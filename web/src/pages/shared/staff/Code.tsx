import { inGroups } from "../../../crypto/receipt";

/** A fingerprint or a secret, in groups that are easy to compare and to copy by hand. */
export function Code({ children }: { children: string }) {
  return (
    <code class="secret notranslate" dir="ltr" translate={false}>
      {inGroups(children)}
    </code>
  );
}
