// Where a worker starts.

import { initSync, serve } from "./ductilab.js";
import { work } from "./workers.js";

work((module, request) => {
  initSync({ module });
  return serve(request);
});
