//! Propositional satisfiability.
