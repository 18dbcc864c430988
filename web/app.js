// The script of the workbench page.
import { offlinePage, rememberPage, takeCarriedLink } from "./offline.js";
import { filesOf, holdDrops, holdLock } from "./page.js";
import { program } from "./program.js";
import { parsed, showFailure, siteOfScript, startWindow } from "./window.js";

const site = siteOfScript();
const host = { site, fail: showFailure, takeDrops: holdDrops(), filesOf, holdLock, offlinePage, takeCarriedLink };
parsed.then(rememberPage);
startWindow((name) => program(site, name), "workbench", "page", host);
