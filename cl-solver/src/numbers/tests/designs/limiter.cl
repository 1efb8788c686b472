// A token bucket. What was let through never exceeds the burst and what the clock has added since.
const BURST = 3;
const TICKS = 4;

component Bucket {
    var tokens: 0..=BURST = BURST;
    var ticks: 0..=TICKS = 0;
    on _ if ticks < TICKS { ticks += 1; tokens = min(tokens + 2, BURST) }
    on take if tokens > 0 { tokens -= 1 }
}
component Request { states waiting, admitted, done; waiting -take-> admitted; admitted -> done; }
interaction Take(any Request.take, any Bucket.take);

rule Service() <- Bucket(_) * repeat 1.. { Request@waiting(_) };

prove rate with BURST = 1.., TICKS = 0..: Service() never Bucket(b) if count(Request@{admitted, done}) > BURST + 2 * b.ticks;
refute slower with BURST = 1.., TICKS = 0..: Service() never Bucket(b) if count(Request@{admitted, done}) > BURST + b.ticks;
