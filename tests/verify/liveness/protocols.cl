// Retries, votes and counters.

// The alternating bit, over links that may lose anything but not everything.
component Sender {
    states idle, sending;
    var bit: bool = false;
    may idle -> sending;
    fair sending -data(bit)-> sending;
    sending -lose-> sending;
    sending -ack(bit)-> idle { bit = !bit }
    sending -ack(!bit)-> sending;
}
component Receiver {
    states listening, answering;
    var bit: bool = true;
    listening -data(b: bool)-> answering { bit = b }
    fair answering -ack(bit)-> listening;
    answering -> listening;
}
interaction Data(any Sender.data(b), any Receiver.data(b));
interaction Lose(any Sender.lose);
interaction Ack(any Receiver.ack(b), any Sender.ack(b));
rule Link() <- Sender@idle(_) * Receiver@listening(_);
rule Watched() <- Link() * repeat 1.. { Voter@working(_) };

prove delivered: Watched() never forever Sender@sending(_);

// Two-phase commit ends, with a decision that everybody hears.
component Coordinator {
    states idle, asking, committing, aborting;
    may idle -begin-> asking;
    asking -all_yes-> committing;
    asking -some_no-> aborting;
    committing -commit-> committing;
    aborting -abort-> aborting;
    {committing, aborting} -end-> idle;
}
component Voter {
    states working, asked, yes, no;
    working -begin-> asked;
    asked -> yes;
    asked -> no;
    yes -is_yes-> yes;
    no -is_no-> no;
    yes -commit-> working;
    {asked, yes, no} -abort-> working;
    working -is_done-> working;
}
interaction Begin(any Coordinator.begin, all Voter.begin);
interaction AllYes(any Coordinator.all_yes, all Voter.is_yes);
interaction SomeNo(any Coordinator.some_no, any Voter.is_no);
interaction Commit(any Coordinator.commit, any Voter.commit);
interaction Abort(any Coordinator.abort, any Voter.abort);
interaction End(any Coordinator.end, all Voter.is_done);
rule Transaction() <- Coordinator@idle(_) * repeat 1.. { Voter@working(_) };

prove decided: Transaction() never starvation of Voter@asked until @working;
prove ends: Transaction() never starvation of Coordinator@asking until @idle;

// Each retry spends a token that only a success gives back.
const TOKENS = 3;
component Bucket {
    var tokens: 0..=TOKENS = TOKENS;
    on spend if tokens > 0 { tokens -= 1 }
    on refill { tokens = min(tokens + 1, TOKENS) }
    on dry if tokens == 0;
}
component Caller {
    states idle, calling, failed;
    may idle -> calling;
    calling -refill-> idle;
    calling -> failed;
    failed -spend-> calling;
    failed -dry-> idle;
}
interaction Spend(any Caller.spend, any Bucket.spend);
interaction Refill(any Caller.refill, any Bucket.refill);
interaction Dry(any Caller.dry, any Bucket.dry);
rule Callers() <- Bucket(_) * repeat 1.. { Caller@idle(_) };

prove no_storm: Callers() never forever all Caller@{calling, failed};
refute one_retries: Callers() never forever Caller@{calling, failed}(_);

// Two light drops join into a heavy one, which bursts into only one. Every move is on a cycle.
component Drop {
    states light, heavy, gone;
    light -join-> heavy;
    light -vanish-> gone;
    heavy -burst-> light;
    gone -appear-> light;
    heavy -feed-> gone;
}
interaction Join(any Drop.join, any Drop.vanish);
interaction Burst(any Drop.burst);
interaction Feed(any Drop.feed, any Drop.appear);

prove runs_dry: repeat 1.. { Drop@light(_) } never forever if count(Drop@{light, heavy}) >= 2;

// Candidates knock each other out, until one is left.
component Candidate { states running, out; running -win-> running; running -lose-> out; }
interaction Duel(any Candidate.win, any Candidate.lose);

prove elected: repeat 1.. { Candidate@running(_) } never forever if count(Candidate@running) != 1;

// A barrier that is used again and again.
component Member {
    states working, arrived;
    working -> arrived;
    arrived -go-> working;
}
interaction Go(any Member.go, all Member.go);

prove released: repeat 1.. { Member@working(_) } never forever Member@arrived(_);
