import { testParity } from "./suite.js";

testParity("rest");
