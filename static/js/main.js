import { settleField } from "./fields.js";
import { resendRows } from "./rows.js";
import "./grid.js";
import "./actions.js";
import "./attachments.js";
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
import "./kept-lists.js";
import "./pictures.js";
import "./room.js";
import "./scrolling.js";
import "./times.js";
import "./hazop-rows.js";
import "./paste.js";
import "./sheet-import.js";
import "./action-sheet.js";
import "./inviting.js";
import { drafts, restoreDrafts } from "./drafts.js";
import { startKeys } from "./key-map.js";
import { collectLeftovers } from "./leftovers.js";
import { open } from "./notes.js";
import { resend } from "./outbox.js";

collectLeftovers({
  receive(unsent, isReload) {
    restoreDrafts(unsent.drafts, unsent.outbox);
    resendRows(unsent.rows, (resendRow) => resend(unsent.outbox, settleField, resendRow, isReload));
  },
  hasDraft: (id) => drafts.has(id),
  // A plain reload asks first if something would be lost.
  reload: (isAllKept) => (isAllKept ? open(location.pathname + location.search) : location.reload()),
});
startKeys();
