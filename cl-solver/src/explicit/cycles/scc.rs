//! Tarjan's algorithm on the markings of a store, with their steps made on the fly.
//!
//! The only edges that it holds are those from the depth-first path to markings not yet visited.

use crate::budget::{Exhausted, Meter};
use crate::explicit::compiled::Compiled;
use crate::explicit::expansion::Expansion;
use crate::explicit::store::Store;
use crate::tuning::explicit::{COST_PER_WORK, MARKING_COST};

/// A marking is *open* from its visit until its SCC is complete, and has a position on the stack of
/// open markings. Before and after, it has one of these in place of a position.
const UNSEEN: u32 = u32::MAX;
const CLOSED: u32 = u32::MAX - 1;

/// A strongly connected component.
pub(in crate::explicit) struct Scc<'a> {
    pub members: &'a [u32],
    /// False if it is one marking without a step to itself.
    pub has_cycle: bool,
    /// Whether some step leaves it, whether or not the marking after that is stored.
    pub has_exit: bool,
}

/// A marking on the depth-first path, with what is known of the open markings that it has led to.
struct Visit {
    position: u32,
    /// The lowest position that they have a step to.
    low: u32,
    has_exit: bool,
    /// Where its successors start among the pending ones.
    pending_from: u32,
}

impl Visit {
    /// Notes a step to a marking that has been visited.
    fn reaches(&mut self, position: u32) {
        self.low = self.low.min(position);
        self.has_exit |= position == CLOSED;
    }
}

/// Visits each SCC of the graph that the steps between the stored markings form.
pub(in crate::explicit) fn for_each_scc(
    net: &Compiled,
    store: &Store,
    meter: &Meter,
    mut found: impl FnMut(Scc<'_>),
) -> Result<(), Exhausted> {
    let mut meter = meter.sibling("markings on cycles");
    meter.hold(store.len(), 4 * store.len())?;
    let (mut positions, mut expansion) = (vec![UNSEEN; store.len()], Expansion::new(&net.rules));
    let (mut path, mut open, mut pending) = (Vec::<Visit>::new(), Vec::new(), Vec::<u32>::new());
    let mut roots = 0..store.len() as u32;
    loop {
        let next = match path.last() {
            Some(visit) if pending.len() > visit.pending_from as usize => pending.pop(),
            Some(_) => None,
            None => roots.next(),
        };
        let Some(next) = next.map(|next| next as usize) else {
            let Some(Visit { position, low, has_exit, .. }) = path.pop() else { return Ok(()) };
            if low < position {
                let parent = path.last_mut().expect("a lower position is on the path");
                parent.reaches(low);
                parent.has_exit |= has_exit;
                continue;
            }
            let members: &[u32] = &open[position as usize..];
            found(Scc { members, has_cycle: low == position, has_exit });
            open.drain(position as usize..).for_each(|member| positions[member as usize] = CLOSED);
            path.last_mut().into_iter().for_each(|parent| parent.reaches(CLOSED));
            continue;
        };
        if positions[next] != UNSEEN {
            path.last_mut().into_iter().for_each(|visit| visit.reaches(positions[next]));
            continue;
        }
        let (position, pending_from) = (open.len() as u32, pending.len() as u32);
        let mut visit = Visit { position, low: UNSEEN, has_exit: false, pending_from };
        positions[next] = position;
        open.push(next as u32);
        expansion.at = next;
        while expansion.at == next {
            expansion.fill(net, store, next + 1);
            for successor in expansion.batch.words.chunks_exact(net.layout.width) {
                match store.find(successor) {
                    Some(number) if positions[number] == UNSEEN => pending.push(number as u32),
                    Some(number) => visit.reaches(positions[number]),
                    None => visit.has_exit = true,
                }
            }
            let cost = expansion.cost + MARKING_COST * (2 + expansion.batch.parents.len());
            expansion.cost = 0;
            expansion.batch.clear();
            let numbers = positions.len() + open.capacity() + pending.capacity();
            meter.hold(store.len(), 4 * numbers + path.capacity() * size_of::<Visit>())?;
            meter.tick(cost / COST_PER_WORK)?;
        }
        path.push(visit);
    }
}
