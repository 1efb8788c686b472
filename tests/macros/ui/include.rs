// Errors in included files, which the test writes to `target/tmp`.

cl::cl! { mod m0; include "../../../tmp/binary.cl"; }
cl::cl! { mod m1; include "../../../tmp/pasted.cl"; }
cl::cl! { mod m2; include "../../../tmp/unfinished.cl"; }
cl::cl! { mod m3; include "../../../tmp/lamp.cl"; include "../../../tmp/misspelt.cl"; }
cl::cl! { mod m4; include "../../../tmp/lamp.cl"; component Lamp { states off; } }
cl::cl! { mod m5; include "../../../tmp/missing.cl"; }

fn main() {}
