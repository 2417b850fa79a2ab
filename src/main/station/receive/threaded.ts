/**
 * An object that the host may keep on another thread. Calls are carried out in order, and any result may come later.
 * The object itself fits this type, which is how practice mode and simulated clocks use it.
 */
export type Threaded<Service> = {
  [Name in keyof Service]: Service[Name] extends (...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Result | Promise<Result>
    : never;
};
