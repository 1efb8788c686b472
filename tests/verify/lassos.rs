//! Tests of lassos.
