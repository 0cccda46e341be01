import "../../../ui/styles/people.css";
import { Copy, Download, Printer } from "lucide";
import { render } from "preact";
import { useMemo, useState } from "preact/hooks";
import { encode } from "uqr";
import type { Session } from "../../../client/session";
import { t } from "../../../i18n";
import { Notice } from "../../../ui/feedback";
import { Icon } from "../../../ui/Icon";
import { save } from "../../../ui/save";
import { linkTo } from "../../shared/link";

/** The pixels along one side of a module. */
const SCALE = 10;

interface Drawing {
  /** The length of a side, in modules, with the margin that scanners need. */
  size: number;
  /** The dark modules, as an SVG path. */
  path: string;
}

function draw(link: string): Drawing {
  const { size, data } = encode(link, { ecc: "M", border: 4 });
  const squares = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return { size, path: squares.join("") };
}

function QRCode({ size, path }: Drawing) {
  function paint(canvas: HTMLCanvasElement | null): void {
    const context = canvas?.getContext("2d");
    if (!context) return;
    context.setTransform(SCALE, 0, 0, SCALE, 0, 0);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, size, size);
    context.fillStyle = "#000";
    context.fill(new Path2D(path));
  }
  const side = size * SCALE;
  return <canvas ref={paint} class="link-code" role="img" aria-label={t("link.qrCode")} width={side} height={side} />;
}

/** It is saved as SVG, since Tor Browser scrambles what a page reads from a canvas. */
function saveCode({ size, path }: Drawing, title: string): void {
  const box = `width="${size * SCALE}" height="${size * SCALE}" viewBox="0 0 ${size} ${size}" shape-rendering="crispEdges"`;
  const shapes = `<rect width="${size}" height="${size}" fill="#fff"/><path d="${path}"/>`;
  save(new Blob([`<svg xmlns="http://www.w3.org/2000/svg" ${box}>${shapes}</svg>`]), `${title}.svg`);
}

/** Prints a sheet in place of the page. */
function printPoster(drawing: Drawing, title: string, link: string): void {
  const poster = document.body.appendChild(document.createElement("div"));
  poster.className = "poster";
  document.body.classList.add("prints-poster");
  render(
    <>
      <h1 dir="auto">{title}</h1>
      <p>{t("link.poster")}</p>
      <QRCode {...drawing} />
      <code dir="ltr">{link}</code>
    </>,
    poster,
  );
  function remove(): void {
    poster.remove();
    document.body.classList.remove("prints-poster");
  }
  addEventListener("afterprint", remove, { once: true });
  print();
}

interface Props {
  session: Session;
  /** Without it, the link leads to the home page. */
  channel?: string;
  /** Heads the printed sheet, and names the saved file. */
  title: string;
}

/** The link for whistleblowers, with its QR code. It pins the site key that this admin trusts, if there is one. */
export function SiteLink({ session, channel, title }: Props) {
  const link = linkTo("./", { pin: session.rememberedPin, channel });
  const drawing = useMemo(() => draw(link), [link]);
  const [copied, setCopied] = useState<boolean>();

  async function copy() {
    try {
      await navigator.clipboard.writeText(link);
      setCopied(true);
    } catch {
      setCopied(false);
    }
  }

  return (
    <div class="site-link">
      <QRCode {...drawing} />
      <div class="stack tight">
        <code class="secret" dir="ltr">
          {link}
        </code>
        <p class="hint">{t(session.rememberedPin ? "link.pinned" : "link.publish")}</p>
      </div>
      <div class="actions">
        <button type="button" onClick={copy}>
          <Icon of={Copy} />
          {t("link.copy")}
        </button>
        <button type="button" onClick={() => saveCode(drawing, title)}>
          <Icon of={Download} />
          {t("link.save")}
        </button>
        <button type="button" onClick={() => printPoster(drawing, title, link)}>
          <Icon of={Printer} />
          {t("link.print")}
        </button>
      </div>
      {copied !== undefined && (
        <Notice tone={copied ? "success" : "warning"}>{t(copied ? "link.copied" : "link.notCopied")}</Notice>
      )}
    </div>
  );
}
