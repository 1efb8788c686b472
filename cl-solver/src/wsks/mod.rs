//! The decision procedure for WSκS.
