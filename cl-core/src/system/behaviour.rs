//! A component type as the engines see it: numbered local states, and a table of moves for each
//! port and values. Guards and updates are evaluated once, by the front end.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use super::ids::{LabelId, LocalId, PortId};
use super::local_set::LocalSet;
use super::symbolic::Fairness;
use crate::tuning::caches::MOST_OFFSETS;

/// A port with values for it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    /// The port. It is `None` for [`LabelId::INTERNAL`] and [`LabelId::ABSENT`].
    pub port: Option<PortId>,
    /// Its values, as [`Kind`](super::Kind) numbers them.
    pub values: Vec<u16>,
}

impl LabelId {
    /// The label of the internal steps.
    pub const INTERNAL: Self = Self::new(0);
    /// Stands for every port and values that have no move. Each later label has at least one.
    pub const ABSENT: Self = Self::new(1);
}

/// A transition between local states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalMove {
    /// The local state that it leaves.
    pub from: LocalId,
    /// The local state that it enters.
    pub to: LocalId,
}

/// The finite state machine of a component type.
///
/// The local states are all combinations of a state and values of the variables, reachable or
/// not. Without variables they are numbered as the states are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    pub(crate) locals: usize,
    /// In increasing order.
    pub(crate) labels: Vec<Label>,
    /// Where the moves of each label start, and then where the last ones end.
    pub(crate) starts: Vec<u32>,
    pub(crate) moves: Vec<LocalMove>,
    pub(crate) finals: LocalSet,
    pub(crate) offsets: Offsets,
    /// The moves that only `may` moves give, in increasing order.
    pub(crate) optional: Vec<(LabelId, LocalMove)>,
    pub(crate) fair: Vec<FairMove>,
}

/// A move that is written with `fair`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FairMove {
    /// Its position among the moves of its type, as they are written.
    pub written: usize,
    /// The moves between local states that it gives, in increasing order.
    pub moves: Vec<(LabelId, LocalMove)>,
}

/// A move as the text has it, while a behaviour is made.
pub(crate) struct WrittenMove {
    pub fairness: Fairness,
    /// The positions of the moves between local states that it gave.
    pub gave: Range<usize>,
}

/// Where the moves of each label and local state start, and then where the last ones end. It is
/// made on first use, and is empty if it would be much larger than the moves.
#[derive(Clone, Default)]
pub(crate) struct Offsets(OnceLock<Vec<u32>>);

/// The offsets are a cache, so neither equality nor `Debug` may show whether they are made yet.
impl PartialEq for Offsets {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Offsets {}

impl fmt::Debug for Offsets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Behaviour {
    /// Each move comes with the position of its label in `labels`, which are distinct. Moves of one
    /// label from one local state keep their order, and those that repeat are dropped.
    pub(crate) fn new(
        locals: usize,
        labels: &[Label],
        mut moves: Vec<(u32, LocalMove)>,
        written: &[WrittenMove],
        finals: LocalSet,
    ) -> Self {
        let mut sorted: Vec<usize> =
            (0..labels.len()).filter(|&l| labels[l].port.is_some()).collect();
        sorted.sort_unstable_by_key(|&l| &labels[l]);
        let mut numbers: Vec<u32> = vec![0; labels.len()];
        // Internal steps keep the number 0, and 1 is `LabelId::ABSENT`.
        sorted.iter().zip(2..).for_each(|(&l, number)| numbers[l] = number);
        moves.iter_mut().for_each(|(label, _)| *label = numbers[*label as usize]);
        let (optional, fair) = optional_and_fair(&moves, written);
        moves.sort_by_key(|&(label, m)| u64::from(label) << 16 | m.from.index() as u64);

        let mut starts: Vec<u32> = vec![0; sorted.len() + 3];
        let mut kept: Vec<LocalMove> = Vec::with_capacity(moves.len());
        // For each local state, the last run of moves with one label and source that entered it.
        let mut entered_in: Vec<usize> = vec![usize::MAX; locals];
        for (run, alike) in moves.chunk_by(|a, b| (a.0, a.1.from) == (b.0, b.1.from)).enumerate() {
            for &(label, m) in alike {
                if std::mem::replace(&mut entered_in[m.to.index()], run) != run {
                    starts[label as usize + 1] += 1;
                    kept.push(m);
                }
            }
        }
        (1..starts.len()).for_each(|label| starts[label] += starts[label - 1]);
        let portless = [(); 2].map(|()| Label { port: None, values: Vec::new() });
        let labels =
            portless.into_iter().chain(sorted.iter().map(|&l| labels[l].clone())).collect();
        Self { locals, labels, starts, moves: kept, finals, optional, fair, ..Self::default() }
    }

    /// Whether every written move that gives this one is marked `may`.
    pub fn is_optional(&self, label: LabelId, local: LocalMove) -> bool {
        self.optional.binary_search(&(label, local)).is_ok()
    }

    /// The moves that are marked `fair`, in the order written.
    pub fn fair_moves(&self) -> &[FairMove] {
        &self.fair
    }

    /// The number of local states.
    pub fn locals(&self) -> usize {
        self.locals
    }

    /// Every local state.
    pub fn all(&self) -> LocalSet {
        LocalSet::below(self.locals)
    }

    /// The local states in which the component has finished.
    pub fn finals(&self) -> &LocalSet {
        &self.finals
    }

    /// The labels, by [`LabelId`].
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The labels of a port, by their values.
    pub fn labels_of(&self, port: PortId) -> impl Iterator<Item = LabelId> + Clone + use<> {
        let start = self.labels.partition_point(|label| label.port < Some(port));
        (start..self.labels.partition_point(|label| label.port <= Some(port))).map(LabelId::new)
    }

    /// The label of a port with these values, or [`LabelId::ABSENT`].
    pub fn label(&self, port: PortId, values: &[u16]) -> LabelId {
        let found =
            self.labels.binary_search_by(|l| (l.port, &l.values[..]).cmp(&(Some(port), values)));
        found.map_or(LabelId::ABSENT, LabelId::new)
    }

    /// Every move, by label.
    pub fn all_moves(&self) -> &[LocalMove] {
        &self.moves
    }

    /// The moves of a label, by the local state that they leave.
    #[inline]
    pub fn moves(&self, label: LabelId) -> &[LocalMove] {
        &self.moves[self.starts[label.index()] as usize..self.starts[label.index() + 1] as usize]
    }

    /// Those of [`moves`](Self::moves) that leave this local state.
    #[inline]
    pub fn moves_from(&self, label: LabelId, from: LocalId) -> &[LocalMove] {
        debug_assert!(from.index() < self.locals);
        let at = label.index().saturating_mul(self.locals).saturating_add(from.index());
        if let Some(&[start, end]) =
            self.offsets.0.get_or_init(|| self.offsets()).get(at..).and_then(<[u32]>::first_chunk)
        {
            return &self.moves[start as usize..end as usize];
        }
        let moves = self.moves(label);
        let moves = &moves[moves.partition_point(|m| m.from < from)..];
        &moves[..moves.partition_point(|m| m.from == from)]
    }

    fn offsets(&self) -> Vec<u32> {
        let cells = self.labels.len().saturating_mul(self.locals);
        if cells > MOST_OFFSETS.min(64 + 16 * self.moves.len()) {
            return Vec::new();
        }
        let mut offsets: Vec<u32> = vec![0; cells + 1];
        for label in 0..self.labels.len() {
            for m in self.moves(LabelId::new(label)) {
                offsets[label * self.locals + m.from.index() + 1] += 1;
            }
        }
        (1..=cells).for_each(|at| offsets[at] += offsets[at - 1]);
        offsets
    }

    /// The local states that have a move with this label.
    pub fn enabling(&self, label: LabelId) -> LocalSet {
        self.moves(label).iter().map(|m| m.from).collect()
    }

    /// The local states that the component could reach from `starts` if every port were always
    /// offered. This takes time linear in the moves.
    pub fn reachable_from(&self, starts: &LocalSet) -> LocalSet {
        // The moves that leave a local state form a linked list.
        let mut first: Vec<u32> = vec![u32::MAX; self.locals];
        let next: Vec<u32> = (self.moves.iter().zip(0..))
            .map(|(m, at)| std::mem::replace(&mut first[m.from.index()], at))
            .collect();
        let (mut reached, mut pending) = (starts.clone(), Vec::from_iter(starts.iter()));
        while let Some(from) = pending.pop() {
            let mut at = first[from.index()] as usize;
            while let Some(m) = self.moves.get(at) {
                pending.extend(reached.insert(m.to).then_some(m.to));
                at = next[at] as usize;
            }
        }
        reached
    }
}

/// The moves that only `may` moves give, and those that each `fair` move gives.
fn optional_and_fair(
    moves: &[(u32, LocalMove)],
    written: &[WrittenMove],
) -> (Vec<(LabelId, LocalMove)>, Vec<FairMove>) {
    let sorted = |written: &mut dyn Iterator<Item = &WrittenMove>| {
        let given = written.flat_map(|each| &moves[each.gave.clone()]);
        let mut given = Vec::from_iter(given.map(|&(label, m)| (LabelId::new(label as usize), m)));
        given.sort_unstable();
        given.dedup();
        given
    };
    let mut optional = sorted(&mut written.iter().filter(|each| each.fairness == Fairness::May));
    if !optional.is_empty() {
        let due = sorted(&mut written.iter().filter(|each| each.fairness != Fairness::May));
        optional.retain(|m| due.binary_search(m).is_err());
    }
    let fair = written.iter().enumerate().filter(|(_, each)| each.fairness == Fairness::Fair);
    let fair =
        fair.map(|(written, each)| FairMove { written, moves: sorted(&mut [each].into_iter()) });
    (optional, fair.collect())
}

#[test]
fn the_moves_from_a_local_state_are_the_same_with_and_without_offsets() {
    let mut kinds: Vec<bool> = Vec::new();
    for high in [1, 7, 200] {
        let spec = format!(
            "component C {{ var n: 0..={high}; on _ if n % 3 == 0; on _ if n > 0 {{ n -= 1 }} on tell(n); }}"
        );
        let system = super::System::parse(&spec).unwrap();
        let behaviour = &system.component_types()[0].behaviour;
        kinds.push(behaviour.offsets().is_empty());
        for label in (0..behaviour.labels.len()).map(LabelId::new) {
            for from in behaviour.all().iter() {
                let wanted = behaviour.moves(label).iter().filter(|m| m.from == from);
                assert!(wanted.eq(behaviour.moves_from(label, from)), "{label:?} from {from:?}");
            }
        }
    }
    assert_eq!(kinds, [false, false, true]);
}
