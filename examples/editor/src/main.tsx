import { CollabError } from "collab-client";
import { createRoot } from "react-dom/client";

import { openHouse } from "./collab";
import { Editor } from "./Editor";
import { SignIn } from "./SignIn";

const root = createRoot(document.getElementById("root")!);

async function start() {
  try {
    const api = await openHouse();
    api.on("status", (status) => {
      if (status !== "unauthorized") return;
      api.close(); // Unsaved edits stay in the browser until the next sign-in.
      root.render(<SignIn onDone={start} />);
    });
    root.render(<Editor api={api} />);
  } catch (error) {
    const signedOut = error instanceof CollabError && error.code === "unauthorized";
    root.render(signedOut ? <SignIn onDone={start} /> : <p role="alert">{String(error)}</p>);
  }
}

start();
