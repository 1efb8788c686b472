// The `mod` line.

cl::cl! {  }
cl::cl! { component L { states on; } }
cl::cl! { mod a { } }
cl::cl! { pub mod; }
cl::cl! { mod m4; mod again; }

fn main() {}
