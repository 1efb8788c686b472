// Epoch-based reclamation: the epoch advances only when every pinned thread has seen it.
const LAST = 4;
const WAITS = true;

component Collector {
    var epoch: 0..=LAST = 0;
    on read(epoch);
    on advance(epoch) if epoch < LAST { epoch += 1 }
}
component Thread {
    states idle, pinned;
    var seen: 0..=LAST = 0;
    idle -pin(e: 0..=LAST)-> pinned { seen = e }
    pinned -> idle;
    idle -allow(e: 0..=LAST)-> idle;
    pinned -allow(e: 0..=LAST)-> pinned if seen == e || !WAITS;
}
interaction Pin(any Thread.pin(e), any Collector.read(e));
interaction Advance(any Collector.advance(e), all Thread.allow(e));

rule Program() <- Collector(_) * repeat 1.. { Thread@idle(_) };

prove grace with LAST = 1..: Program() never Collector(c) * Thread@pinned(t) if c.epoch > t.seen + 1;
prove close with LAST = 1..: Program() never Thread@pinned(a) * Thread@pinned(b) if a.seen > b.seen + 1;
prove not_frozen with LAST = 1..: Program() never deadlock of Thread;
refute hasty with LAST = 1.., WAITS = false: Program() never Collector(c) * Thread@pinned(t) if c.epoch > t.seen + 1;
