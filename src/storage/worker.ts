import { serveThread } from '../actor/index.js';
import type { StorageMessage } from './messages.js';
import { Storage } from './storage.js';
import type { DatabaseTarget } from './target.js';

serveThread<StorageMessage, never, DatabaseTarget>((_self, _parent, target) => new Storage(target));
