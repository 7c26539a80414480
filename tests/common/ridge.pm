// Each round has the chance x = (p*p + q)/2 to go up. Going up, down, up and down has the chance (x*(1-x))^2. That is
// largest, at 1/16, on the whole curve x = 1/2, so a tight bound takes many boxes.
dtmc
const double p;
const double q;
formula x = (p*p + q)/2;
module ridge
    s : [0..5];
    [] s=0 | s=2 -> x : (s'=s+1) + 1-x : (s'=5);
    [] s=1 | s=3 -> 1-x : (s'=s+1) + x : (s'=5);
    [] s>3 -> true;
endmodule
