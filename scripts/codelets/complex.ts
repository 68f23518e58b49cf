/** A complex value in each lane. In memory they are an element: the real parts, then the imaginary parts. */
import { add, type Address, broadcast, type Lanes, load, mul, neg, past, type Store, sub } from "./lanes.ts";

export class Complex {
  constructor(readonly re: Lanes, readonly im: Lanes) {}

  static load(element: Address): Complex {
    return new Complex(load(element), load(past(element, 32)));
  }

  /** One (re, im) pair from two 8-byte slots, in every lane. */
  static broadcast(pair: Address): Complex {
    return new Complex(broadcast(pair), broadcast(past(pair, 8)));
  }

  static sum(terms: Complex[]): Complex {
    return terms.reduce((total, term) => total.plus(term));
  }

  storeAt(element: Address): Store[] {
    return [[element, this.re], [past(element, 32), this.im]];
  }

  plus(z: Complex): Complex {
    return new Complex(add(this.re, z.re), add(this.im, z.im));
  }

  minus(z: Complex): Complex {
    return new Complex(sub(this.re, z.re), sub(this.im, z.im));
  }

  times(z: Complex): Complex {
    return new Complex(sub(mul(this.re, z.re), mul(this.im, z.im)), add(mul(this.re, z.im), mul(this.im, z.re)));
  }

  scaled(factor: Lanes): Complex {
    return new Complex(mul(this.re, factor), mul(this.im, factor));
  }

  timesI(): Complex {
    return new Complex(neg(this.im), this.re);
  }

  overI(): Complex {
    return new Complex(this.im, neg(this.re));
  }

  conjugate(): Complex {
    return new Complex(this.re, neg(this.im));
  }

  /** The parts exchanged. Exchanging before and after a transform reverses its direction. */
  swapped(): Complex {
    return new Complex(this.im, this.re);
  }
}
