//! The numbers that steer the argument about limits. None bears on soundness.

/// The work that the first search for an argument gets, and that each claim then gets. Most claims
/// take a tenth of it. It grows by [`GROWTH`] whenever it did not suffice.
pub(super) const FIRST_EFFORT: u64 = 2_000_000;

/// A claim that ran out of work starts afresh, so small steps would waste most of the work.
pub(super) const GROWTH: u64 = 4;

/// How many arguments are sought that avoid the claims left open, before the effort grows.
pub(super) const DETOURS: usize = 3;

/// How many components are pinned beyond the pattern's and the lone ones. Each multiplies the
/// search by the number of parts.
pub(super) const MORE_PINS: usize = 2;

/// A claim on at most this many local states loses each that it can do without. Larger sets come
/// from variables, and read better whole.
pub(super) const SHRUNK_LOCALS: usize = 12;

/// The ways in which a pattern's variables may coincide. Each needs an argument of its own.
pub(super) const CASTS: usize = 4096;

/// The first sample has the instances of this many sizes, and one more for each pinned component.
/// Three is enough to show one that holds a lock, one that waits, and a bystander.
pub(super) const FIRST_SIZES: usize = 3;

/// The instances of one size that the sample takes unasked.
pub(super) const OF_A_SIZE: usize = 4;

/// The sample gains a marking for so much effort, since each is looked at many times over.
pub(super) const WORK_PER_MARKING: u64 = 1_000;

/// The ways of pinning components in one instance that the sample tries.
pub(super) const PLACEMENTS: usize = 512;

/// The choices of participants for one transition of one instance that the sample tries.
pub(super) const LINKS: usize = 4096;

/// The lines of an argument that a report shows.
pub(super) const LINES: usize = 30;

/// The work of one slice of a search for the sample, which gives a few hundred markings.
pub(super) const SLICE: u64 = 20_000;

/// The lone types that are pinned. Each adds a component to every claim, which may have 64.
pub(super) const LONE_TYPES: usize = 16;

/// The names in one list of a report, past which the others are only counted.
pub(super) const LISTED: usize = 6;

/// About what a claim on classes takes, with the facts that prove it.
pub(super) const BYTES_AN_ANSWER: usize = 2_000;

/// The argument on classes also runs beside the one on tables, which long turns would hold up. Its
/// answers are kept, so a short turn wastes little.
pub(super) const FIRST_EFFORT_ON_CLASSES: u64 = 200_000;
