import { once } from "node:events";
import net from "node:net";

/** A loopback TCP proxy that behaves like a poor Tor circuit: it delays bytes, limits their rate and cuts connections. */
export class SlowLink {
  /** Each way, in milliseconds. */
  delay = 150;
  /** Each way, shared by all connections. */
  bytesPerSecond = 3_000_000;
  /** While set, every connection is cut as it opens. */
  down = false;
  /** The bytes delivered so far. */
  carried = { up: 0, down: 0 };
  /** Called after each delivery. */
  onCarried = () => {};

  sockets = new Set();
  freeAt = { up: 0, down: 0 };

  async start(target) {
    this.server = net.createServer((near) => {
      if (this.down) return near.destroy();
      const far = net.connect(Number(new URL(target).port), "127.0.0.1");
      this.carry(near, far, "up");
      this.carry(far, near, "down");
    });
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${this.server.address().port}/`;
    return this;
  }

  carry(from, to, direction) {
    let delivered = Promise.resolve();
    const inTurn = (bytes, deliver) => {
      this.freeAt[direction] = Math.max(this.freeAt[direction], Date.now()) + (bytes * 1000) / this.bytesPerSecond;
      const due = new Promise((arrive) => setTimeout(arrive, this.freeAt[direction] + this.delay - Date.now()));
      delivered = delivered.then(() => due).then(() => to.destroyed || deliver());
    };
    this.sockets.add(from);
    from.on("error", () => {});
    from.on("data", (chunk) =>
      inTurn(chunk.length, () => {
        to.write(chunk);
        this.carried[direction] += chunk.length;
        this.onCarried();
      }),
    );
    from.on("close", () => {
      this.sockets.delete(from);
      inTurn(0, () => to.end());
    });
  }

  /** Cuts every connection, losing what is on its way. */
  cut() {
    for (const socket of this.sockets) socket.destroy();
  }

  /** Takes the link down when that many more bytes have passed in a direction. */
  failAfter(direction, bytes) {
    const limit = this.carried[direction] + bytes;
    this.onCarried = () => {
      if (this.carried[direction] < limit) return;
      this.onCarried = () => {};
      this.down = true;
      this.cut();
    };
  }

  stop() {
    this.server.close();
    this.cut();
  }
}
