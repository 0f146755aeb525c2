// Installs the Python packages that the tests need.
import { pythonFor } from "./python.js";

pythonFor("test");
