//! The explicit search of finite instances.
