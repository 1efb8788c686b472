//! The stated limits on input. Passing one is an error of kind `limit`.

/// States of one component type.
pub const STATES: usize = 256;
/// Ports of one component type.
pub const PORTS: usize = 256;
/// Parameters of one predicate, and participants of one interaction.
pub const PARAMETERS: usize = 64;
/// Atoms of one rule or sentence, and its variables.
pub const ATOMS: usize = 2_000;
/// Atoms of one pattern, and its variables.
pub const PATTERN_ATOMS: usize = 64;
/// The value of an index.
pub const INDEX: u32 = 1_000_000;
/// Rules that one sentence needs once its indices are expanded.
pub const EXPANDED_RULES: usize = 100_000;
/// Atoms in those rules, with the interactions that each inherits from its calls.
pub const EXPANDED_ATOMS: usize = 1_000_000;
/// Variables in those rules. A long rule counts each once for every call that it stays open over.
pub const EXPANDED_VARIABLES: usize = 4_000_000;
/// Ways in which the parameters of one predicate can coincide.
pub const ALIAS_VARIANTS: usize = 512;
/// Bytes of one file or string.
pub const SOURCE_BYTES: usize = 1 << 20;
/// Brackets open at once.
pub const NESTING: usize = 32;
/// Characters of one name.
pub const NAME_LENGTH: usize = 255;
/// Rules that all the sentences of one spec need, once their indices are expanded.
pub const EXPANDED_RULES_IN_ALL: usize = 2_000_000;
/// Indices of one predicate.
pub const INDICES: usize = 16;
