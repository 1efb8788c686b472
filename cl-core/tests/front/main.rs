//! The front end, from bytes to a checked system. The wording of most errors is pinned by the
//! snapshots of the macro.

mod accepted;
mod assumptions;
mod choices;
mod corpus;
mod data_limits;
mod effort;
mod fuzz;
mod limits;
mod meaning;
mod mutate;
mod named_warnings;
mod offending_token;
mod one_error;
mod printing;
mod refused;
mod saved_forms;
mod sharing;
mod warnings;

use cl_core::diagnostic::Diagnostics;
use cl_core::source::Source;
use cl_core::system::System;

/// A signature for small specs. It has no line end, so that what follows is on line 1 too.
const NODE: &str = "component N { states a, b; a -p-> b; } interaction I(N.p, N.p); ";

fn from_bytes(bytes: &[u8]) -> Result<System, Diagnostics> {
    System::parse(Source::decode(bytes)?.text())
}
