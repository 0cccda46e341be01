import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** The most that a whistleblower's first visit may load, in bytes. */
export const VISIT_BUDGET = 120_000;

/** A loopback TCP proxy that counts every byte between a browser and the server. */
export class Wire {
  url = "";
  received = 0;
  sent = 0;
  paths: string[] = [];
  encodings = new Set<string>();

  private readonly sockets = new Set<Socket>();
  private readonly server = createServer();

  /** With gzipOnly, the server is not told that the browser reads Brotli. */
  async start(target: string, gzipOnly: boolean): Promise<this> {
    this.server.on("connection", (browser) => {
      const upstream = connect(Number(new URL(target).port), "127.0.0.1");
      for (const socket of [browser, upstream]) this.sockets.add(socket.on("error", () => socket.destroy()));
      browser.on("close", () => upstream.destroy());
      browser.on("data", (bytes) => upstream.write(this.noteRequest(bytes, gzipOnly)));
      upstream.on("data", (bytes) => this.noteReply(bytes)).pipe(browser);
    });
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/`;
    return this;
  }

  stop(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private noteRequest(bytes: Buffer, gzipOnly: boolean): Buffer {
    const text = bytes.toString("latin1");
    this.sent += bytes.length;
    this.paths.push(...(text.match(/(?<=^[A-Z]+ )\S+(?= HTTP\/1)/) ?? []));
    return gzipOnly ? Buffer.from(text.replace(/^Accept-Encoding: .*/im, "Accept-Encoding: gzip"), "latin1") : bytes;
  }

  private noteReply(bytes: Buffer): void {
    this.received += bytes.length;
    const encoding = bytes.toString("latin1").match(/^Content-Encoding: (\w+)/im)?.[1];
    if (encoding) this.encodings.add(encoding);
  }
}

export const isStaffFile = (path: string) => /^\/(staff|strength-worker)/.test(path);
