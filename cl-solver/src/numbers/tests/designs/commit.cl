// Two-phase commit that counts the votes.
const N = 3;
const NEEDED = N;

component Coordinator {
    states collecting, committed, aborted;
    var votes: 0..=N = 0;
    on yes if votes < N { votes += 1 }
    collecting -> committed if votes >= NEEDED;
    collecting -> aborted;
    committed -commit-> committed;
    aborted -abort-> aborted;
}
component Shard {
    states working, prepared, committed, aborted;
    final committed, aborted;
    working -yes-> prepared;
    working -> aborted;
    prepared -commit-> committed;
    prepared -abort-> aborted;
}
interaction Yes(any Shard.yes, any Coordinator.yes);
interaction Commit(any Shard.commit, any Coordinator.commit);
interaction Abort(any Shard.abort, any Coordinator.abort);

rule Store() <- Coordinator@collecting(_) * repeat N { Shard@working(_) };

prove atomic with N = 1..: Store() never Shard@committed(_) * Shard@aborted(_);
prove not_frozen with N = 1..: Store() never deadlock of Shard;
refute by_majority with N = 1.., NEEDED = N / 2 + 1: Store() never Shard@committed(_) * Shard@aborted(_);
