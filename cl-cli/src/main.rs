//! `cl-verify`, the command line of `cl`.

fn main() {}
