// The script of the workbench page.
import { program } from "./program.js";
import { showFailure, siteOfScript, startWindow } from "./window.js";

const site = siteOfScript();
startWindow(program(site), "page", { site, fail: showFailure });
