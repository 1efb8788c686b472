//! z3's part in the cross-check, as a user of the library meets it.

mod corners;
#[cfg(target_os = "linux")]
mod process;
