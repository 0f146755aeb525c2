export { modelAt } from "../search/space.js";
