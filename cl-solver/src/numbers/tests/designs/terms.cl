// Replicas that follow a log, and a commit index that waits for a majority.
const N = 3;
const ENTRIES = 3;

component Leader {
    var last: 0..=ENTRIES = 0;
    var committed: 0..=ENTRIES = 0;
    var acks: 0..=N = 0;
    on _ if last == committed && last < ENTRIES { last += 1; acks = 0 }
    on send(last) if acks < N { acks += 1 }
    on _ if 2 * acks > N { committed = last }
}
component Follower {
    var has: 0..=ENTRIES = 0;
    on store(n: 0..=ENTRIES) if n > has { has = n }
}
interaction Replicate(any Follower.store(n), any Leader.send(n));

rule Cluster() <- Leader(_) * repeat N { Follower(_) };

prove not_ahead with N = 1.., ENTRIES = 1..: Cluster() never Leader(l) * Follower(f) if f.has > l.last;
prove one_behind with N = 1.., ENTRIES = 1..: Cluster() never Leader[last > committed + 1](_);
prove durable with N = 1.., ENTRIES = 1..: Cluster() never Leader[committed > 0](_) if 2 * count(Follower[has > 0]) <= N;
refute everywhere with N = 1.., ENTRIES = 1..: Cluster() never Leader(l) * Follower(f) if f.has < l.committed;
