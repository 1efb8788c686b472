// A pool that atoms wire to each of its clients.
const SIZE = 2;

component Pool {
    var free: 0..=SIZE = SIZE;
    on get if free > 0 { free -= 1 }
    on put if free < SIZE { free += 1 }
}
component Client { states idle, working; idle -get-> working; working -put-> idle; }
interaction Get(Client.get, Pool.get);
interaction Put(Client.put, Pool.put);

rule Service() <- exists p. Pool(p) * repeat 1.. { exists c. Client@idle(c) * Get(c, p) * Put(c, p) };
rule Broken() <- exists p, b. Pool(p) * Client@idle(b) * Get(b, p) * repeat 1.. { exists c. Client@idle(c) * Get(c, p) * Put(c, p) };

prove bounded with SIZE = 1..: Service() never if count(Client@working) > SIZE;
prove no_deadlock with SIZE = 1..: Service() never deadlock;
prove not_frozen with SIZE = 1..: Service() never deadlock of Client;
refute never_returned with SIZE = 1..: Broken() never deadlock;
refute large with SIZE = 1..: Service() never if count(Client@working) >= 500;
