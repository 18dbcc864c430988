// The element for a page that can fetch nothing, such as a notebook. The page sets cablescopePrograms.
import { defineFigure } from "./element.js";

defineFigure("");
