import { testParity } from "./suite.js";

testParity("sample");
