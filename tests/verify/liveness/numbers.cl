// Liveness for every capacity.
const SIZE = 2;
const QUEUED = true;

component Pool {
    var free: 0..=SIZE = SIZE;
    on get if free > 0 { free -= 1 }
    on put if free < SIZE { free += 1 }
}
component Client {
    states idle, waiting, working;
    may idle -> waiting;
    fair waiting -get-> working if QUEUED;
    waiting -get-> working if !QUEUED;
    working -put-> idle;
}
interaction Get(any Client.get, any Pool.get);
interaction Put(any Client.put, any Pool.put);
rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };

prove served with SIZE = 1..: Service() never starvation of Client@waiting until @working;
refute barged with SIZE = 1.., QUEUED = false: Service() never starvation of Client@waiting until @working;

// A closed channel runs empty.
component Channel {
    var len: 0..=SIZE = 0;
    var open: bool = true;
    on send if open && len < SIZE { len += 1 }
    on recv if len > 0 { len -= 1 }
    on ended if !open && len == 0;
    may on _ if open { open = false }
}
component Producer { may on send; }
component Consumer { states waiting, working, done; waiting -recv-> working; working -> waiting; waiting -ended-> done; }
interaction Send(any Producer.send, any Channel.send);
interaction Recv(any Consumer.recv, any Channel.recv);
interaction Ended(any Consumer.ended, any Channel.ended);
rule Piped() <- Channel(_) * repeat 1.. { Producer(_) } * repeat 1.. { Consumer@waiting(_) };

prove drained with SIZE = 1..: Piped() never forever Channel[!open](_) * Consumer@{waiting, working}(_);
refute kept_open with SIZE = 1..: Piped() never forever Consumer@{waiting, working}(_);

// Proposers outbid each other. They stop only because the ballots run out.
component Acceptor {
    var promised: 0..=SIZE = 0;
    on prepare(ballot: 0..=SIZE) if ballot > promised { promised = ballot }
    on spent if promised == SIZE;
}
component Proposer {
    states preparing, outbid, done;
    preparing -prepare(ballot: 0..=SIZE)-> outbid;
    outbid -> preparing;
    preparing -spent-> done;
}
interaction Prepare(any Proposer.prepare(b), any Acceptor.prepare(b));
interaction Spent(any Proposer.spent, any Acceptor.spent);
rule Duel() <- Acceptor(_) * repeat 2.. { Proposer@preparing(_) };

prove duel_ends with SIZE = 1..: Duel() never forever Proposer@{preparing, outbid}(_);

// Each call has its own count of retries.
component Call {
    states idle, sending, sent, over;
    var left: 0..=SIZE = SIZE;
    may idle -> sending;
    sending -> sent if left > 0 { left -= 1 }
    sending -> over if left == 0;
    sent -> sending;
    sent -> over;
}

prove gives_up with SIZE = 0..: repeat 1.. { Call@idle(_) } never starvation of Call@sending until @over;
