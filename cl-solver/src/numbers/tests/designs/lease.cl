// A lease on a shared clock. A holder acts only before its deadline, and the next lease is granted only after it.
const END = 6;
const TERM = 2;
const SKEW = 0;

component Server {
    var now: 0..=END = 0;
    var expires: 0..=END + TERM = 0;
    on _ if now < END { now += 1 }
    on grant(now + TERM) if now + SKEW >= expires { expires = now + TERM }
}
component Client {
    states idle, holding;
    var deadline: 0..=END + TERM = 0;
    idle -lease(t: 0..=END + TERM)-> holding { deadline = t }
    holding -> idle { deadline = 0 }
}
interaction Grant(any Client.lease(t), any Server.grant(t));

rule Service() <- Server(_) * repeat 1.. { Client@idle(_) };

prove one_holder with END = 1.., TERM = 1..: Service() never Server(s) * Client@holding(a) * Client@holding(b) if a.deadline > s.now && b.deadline > s.now;
refute skewed with END = 1.., TERM = 1.., SKEW = 1: Service() never Server(s) * Client@holding(a) * Client@holding(b) if a.deadline > s.now && b.deadline > s.now;
