// The limits that a short spec can pass.

cl::cl! { mod m0; rule P((((((((((((((((((((((((((((((((())))))))))))))))))))))))))))))))) }
cl::cl! { mod m1; rule P() <- Q<4000000000>(); }
cl::cl! { mod m2; rule P<a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q>() <- emp; }
cl::cl! { mod m3; rule Q<0>() <- emp; rule Q<n + 1>() <- Q<n>(); rule P() <- Q<999999>(); }

fn main() {}
