//! The procedural macro behind `cl::cl!`.
