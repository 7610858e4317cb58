// The ported programs compile as they stand, with no cast.
import "../../examples/ported/show.js";
