// What one socket delivers, in order, with compressed messages put together again.

/** What to ask for in `hello`. */
export const COMPRESS = "DecompressionStream" in globalThis ? "deflate" : undefined;

export class Inbox {
  /** @type {ArrayBuffer[]} */
  #pieces = [];
  #missing = 0;
  /** @type {(() => void)[] | null} what came while a message is being decompressed */
  #waiting = null;
  #listener;

  /** @param {{message: (message: any) => void, piece: () => void, broken: () => void}} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** @param {string | ArrayBuffer} data */
  add(data) {
    if (typeof data !== "string") this.#listener.piece();
    this.inTurn(() => (typeof data === "string" ? this.#addText(data) : this.#addPiece(data)));
  }

  /** Act once all that came before is delivered. @param {() => void} action */
  inTurn(action) {
    if (this.#waiting) this.#waiting.push(action);
    else action();
  }

  /** @param {string} text */
  #addText(text) {
    const message = JSON.parse(text);
    if (message.type === "compressed") this.#missing = message.size;
    else this.#listener.message(message);
  }

  /** @param {ArrayBuffer} piece */
  #addPiece(piece) {
    this.#pieces.push(piece);
    this.#missing -= piece.byteLength;
    if (this.#missing <= 0) void this.#decompress(new Blob(this.#pieces.splice(0)));
  }

  /** @param {Blob} whole */
  async #decompress(whole) {
    this.#waiting = [];
    const stream = whole.stream().pipeThrough(new DecompressionStream("deflate"));
    const message = await new Response(stream).json().catch(() => null);
    const waiting = this.#waiting;
    this.#waiting = null;
    if (message) this.#listener.message(message);
    else this.#listener.broken();
    for (const action of waiting) this.inTurn(action);
  }
}
