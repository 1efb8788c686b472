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
/// Bytes of one file, or characters of one string.
pub const SOURCE_BYTES: usize = 1 << 20;
/// Brackets open at once.
pub const NESTING: usize = 32;
/// Characters of one name.
pub const NAME_LENGTH: usize = 255;
/// Rules that all the sentences of one spec need, once their indices are expanded.
pub const EXPANDED_RULES_IN_ALL: usize = 2_000_000;
/// Steps to bring the sentences of one spec into normal form.
pub const NORMALISING_STEPS: usize = 1_000_000_000;
/// Indices of one predicate.
pub const INDICES: usize = 16;
/// Local states of one component type: its states times the values of each variable.
pub const LOCAL_STATES: usize = 65_536;
/// Combinations of values of one interaction, or that one move takes.
pub const COMBINATIONS: usize = 65_536;
/// Variables of one component type.
pub const FIELDS: usize = 64;
/// Values that one port carries.
pub const VALUES: usize = 16;
/// Values of one enum.
pub const ENUM_VALUES: usize = 256;
/// Different pairs of a port and values on which one component type can move.
pub const LABELS: usize = 131_072;
/// Moves between local states, over all component types and each `with`.
pub const LOCAL_MOVES: usize = 4_000_000;
/// Steps to evaluate the guards, updates, filters and conditions of one spec on all their values.
pub const EVALUATION_STEPS: usize = 100_000_000;
/// Different choices of constants that the `with`s of one spec make.
pub const VARIANTS: usize = 256;
/// Parts of the expression that a constant has once ranged constants are written into it.
pub const RANGED_EXPRESSION: usize = 512;
/// Files that one spec includes.
pub const INCLUDED_FILES: usize = 256;
/// Names, numbers and operators that the instantiations of one spec copy from their templates.
pub const TEMPLATE_TOKENS: usize = 1_000_000;
