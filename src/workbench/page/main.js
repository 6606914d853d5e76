// Starts the page.
import { call } from "./api.js";
import { setUpBytes } from "./bytes.js";
import { setUpChip } from "./chip.js";
import { setUpEarlier } from "./earlier.js";
import { setUpForm } from "./form.js";
import { setUpHistory } from "./history.js";
import { setUpImage } from "./image.js";
import { setUpJobs } from "./jobs.js";
import { setUpPreview } from "./preview.js";
import { setUpSaving } from "./save.js";
import { live } from "./store.js";
import { setUpVerdict } from "./verdict.js";
import { setUpView } from "./view.js";
import { keepLooking, look } from "./watch.js";
import { redraft } from "./work.js";

// Buttons and ticks move as they are used, and a double click must not also hit whichever comes next.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest("dialog button, .tick, .small, #after")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

live.start = await call("start");
// They paint in this order: the bytes and the view ask the form for its fields.
for (const setUp of [
  setUpImage,
  setUpEarlier,
  setUpJobs,
  setUpForm,
  setUpBytes,
  setUpView,
  setUpSaving,
  setUpPreview,
  setUpVerdict,
  setUpHistory,
])
  setUp();
await setUpChip();
await Promise.all([redraft(), look()]);
document.body.dataset.ready = "";
keepLooking();
