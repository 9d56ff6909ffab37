// Preloaded into a node, to set its date SKEW milliseconds off.
const TrueDate = Date;
const now = () => TrueDate.now() + Number(process.env.SKEW);

globalThis.Date = class extends TrueDate {
  static now = now;

  constructor(...args) {
    super(...(args.length > 0 ? args : [now()]));
  }
};
