import { testParity } from "./suite.js";

testParity("memory");
