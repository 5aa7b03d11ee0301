export type { BusEvent, BusTopic, BusTopicView, EventBusOptions, EventSelection, SelectedEvent } from "./bus/types.js";
export { TopicClosedError, TopicFullError, TopicStartedError } from "./errors.js";
export { EventBus } from "./event-bus.js";
export { Topic } from "./topic.js";
export type {
  ListenOptions,
  MessageStream,
  Overflow,
  Publishable,
  ReceiveOptions,
  StreamOptions,
  Subscribable,
  SubscribeOptions,
  Subscription,
  TopicOptions,
  WaitOptions,
} from "./types.js";
