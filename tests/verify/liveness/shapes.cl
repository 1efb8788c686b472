// Rings, lines, stars and trees.

// A request goes down a line of proxies, and its answer comes back.
component Proxy {
    states idle, forwarding, waiting, answering;
    var last: bool;
    idle -take-> forwarding;
    forwarding -pass-> waiting if !last;
    forwarding -> answering if last;
    waiting -hear-> answering;
    answering -answer-> idle;
}
component Browser { states idle, asking, waiting; may idle -> asking; asking -pass-> waiting; waiting -hear-> idle; }
interaction Ask(Browser.pass, Proxy.take);
interaction Reply(Proxy.answer, Browser.hear);
interaction Forward(Proxy.pass, Proxy.take);
interaction Back(Proxy.answer, Proxy.hear);
rule Proxies(x) <- Proxy@idle[last](x);
rule Proxies(x) <- exists y. Proxy@idle[!last](x) * Forward(x, y) * Back(y, x) * Proxies(y);
rule Chain() <- exists b, x. Browser@idle(b) * Ask(b, x) * Reply(x, b) * Proxies(x);

prove answered: Chain() never starvation of Browser@asking until @idle;

// A cancellation goes down a tree, and each task ends after its children.
component Task {
    states running, left, right, joining, done;
    var leaf: bool;
    may running -> running;
    running -cancel-> left;
    left -> done if leaf;
    left -tell_left-> right;
    right -tell_right-> joining;
    joining -join-> done;
    done -is_done-> done;
}
component Main { states running, cancelling, joining, done; may running -> cancelling; cancelling -tell-> joining; joining -join-> done; }
interaction Cancel(Main.tell, Task.cancel);
interaction Await(Main.join, Task.is_done);
interaction Left(Task.tell_left, Task.cancel);
interaction Right(Task.tell_right, Task.cancel);
interaction Join(Task.join, Task.is_done, Task.is_done);
rule Tasks(x) <- Task@running[leaf](x);
rule Tasks(x) <- exists l, r. Task@running[!leaf](x) * Left(x, l) * Right(x, r) * Join(x, l, r) * Tasks(l) * Tasks(r);
rule Scope() <- exists m, x. Main@running(m) * Cancel(m, x) * Await(m, x) * Tasks(x);

prove cancelled: Scope() never starvation of Main@cancelling until @done;

// A hub serves the clients that are wired to it, one at a time.
component Hub { states free, serving; free -accept-> serving; serving -reply-> free; }
component Spoke { states idle, asking, served; may idle -> asking; fair asking -ask-> served; served -done-> idle; }
interaction Accept(Spoke.ask, Hub.accept);
interaction Done(Spoke.done, Hub.reply);
rule Star() <- exists h. Hub@free(h) * repeat 1.. { exists s. Spoke@idle(s) * Accept(s, h) * Done(s, h) };
rule Stars() <- repeat 1.. { Star() };

prove spokes_served: Star() never forever Spoke@asking(_);
prove in_every_star: Stars() never forever Spoke@asking(_);

// A token goes round a ring of stations that each do some work with it.
component Station {
    states idle, holding, working;
    idle -recv-> holding;
    holding -> working;
    working -send-> idle;
}
interaction Pass(Station.send, Station.recv);
rule Arc(x, x) <- Station@idle(x);
rule Arc(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Arc(y, z);
rule Ring() <- exists t, x, y. Station@holding(t) * Pass(t, x) * Arc(x, y) * Pass(y, t);
rule Busy() <- exists t, u, x, y. Station@holding(t) * Pass(t, u) * Station@holding(u) * Pass(u, x) * Arc(x, y) * Pass(y, t);

prove comes_round: Ring() never forever Station@idle(_);
prove two_tokens: Busy() never forever Station@idle(_);

// A rumour spreads along a line, in either direction.
component Gossip { states ignorant, informed; ignorant -hear-> informed; informed -tell-> informed; }
interaction Tell(Gossip.tell, Gossip.hear);
rule Street(x) <- Gossip@ignorant(x);
rule Street(x) <- exists y. Gossip@ignorant(x) * Tell(x, y) * Tell(y, x) * Street(y);
rule Town() <- exists x, y. Gossip@informed(x) * Tell(x, y) * Tell(y, x) * Street(y);

prove everybody_hears: Town() never forever Gossip@ignorant(_);

// The leftmost that wants the lock gets it, and nobody asks twice.
component Peer {
    states idle, wanting, inside, done;
    may idle -> wanting;
    wanting -enter-> inside;
    inside -> done;
    idle -yields-> idle;
    done -yields-> done;
    idle -is_out-> idle;
    wanting -is_out-> wanting;
    done -is_out-> done;
}
interaction Enter(any Peer.enter, all Peer.yields before, all Peer.is_out after);

prove in_turn: repeat 1.. { Peer@idle(_) } never forever Peer@wanting(_);
