/**
 * Lists what a method returns, until the `using` block ends. Given `replacement`, that is called in the method's place,
 * with the method first.
 */
export function spyOn(object, name, replacement = (method, ...values) => method(...values)) {
  const original = object[name], results = [];
  object[name] = function (...values) {
    const result = replacement.call(this, original.bind(this), ...values);
    results.push(result);
    return result;
  };
  return { results, [Symbol.dispose]: () => object[name] = original };
}
