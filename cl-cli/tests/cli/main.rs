//! `cl-verify`, run as a user runs it.

#![cfg(unix)]

mod bad_input;
mod browser;
mod check;
mod chromium;
mod exports;
mod firefox;
mod json;
mod loading;
mod manual;
mod page;
mod random;
mod reports;
mod simulate;
mod support;
