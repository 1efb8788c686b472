//! The front end, from bytes to a checked system.

mod corpus;
