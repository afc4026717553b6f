// The order matters: a field commits on Enter before the table moves on from it.
import "./keys.js";
import { settleField } from "./fields.js";
import { resendRows } from "./rows.js";
import "./grid.js";
import "./actions.js";
import "./row-menu.js";
import "./ticks.js";
import "./field-sizes.js";
import "./flyouts.js";
import "./rule-editor.js";
import "./forms.js";
import "./comments.js";
import "./help.js";
import "./jotting.js";
import "./jump.js";
import "./pictures.js";
import "./room.js";
import "./scrolling.js";
import "./times.js";
import "./paste.js";
import "./sheet-import.js";
import { restoreDrafts } from "./drafts.js";
import { resend } from "./outbox.js";

restoreDrafts();
resend(settleField);
resendRows();
