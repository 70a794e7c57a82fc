// `import "collab-client/strict"` anywhere in a program makes unknown members errors in all of it.

import "./client/plan.js";

declare module "./client/plan.js" {
  interface TypeOptions {
    strict: true;
  }
}
