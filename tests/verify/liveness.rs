//! Tests of liveness.
