import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Panel } from '../console/parts.js';
import { isShortcut, keyName } from './keyboard.js';
import type { Message, Messages } from './messages.js';

/** Keys that work the page, and so cannot send a message. */
const RESERVED = /^(Tab|Enter|Shift)/;

export function Composer({ messages }: { readonly messages: Messages }): JSX.Element {
  const [name, setName] = useState('');
  const [input, setInput] = useState('');
  const [isMalformed, setMalformed] = useState(false);

  function submit(event: Event): void {
    event.preventDefault();
    try {
      void messages.send(messages.compose(name.trim(), input.trim()));
      setMalformed(false);
    } catch {
      setMalformed(true);
    }
  }

  return (
    <Panel title="Messages" aside={<span class="hint">Esc leaves a field</span>}>
      <form class="composer" onSubmit={submit}>
        <input
          aria-label="Message"
          placeholder="name"
          required
          spellcheck={false}
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <input
          aria-label="Input"
          placeholder="input, as JSON"
          spellcheck={false}
          value={input}
          onInput={(event) => setInput(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Send
        </button>
        {isMalformed && (
          <p class="outcome bad" role="alert">
            The input is not JSON. Text needs "double quotes".
          </p>
        )}
        {messages.recent.length === 0 && (
          <p class="hint">
            Any message of your game. Without a game, try <code>echo</code> with <code>"hi"</code>.
          </p>
        )}
      </form>
      <ul class="recent">
        {messages.recent.map((message) => (
          <Recent key={`${message.name} ${message.input}`} message={message} messages={messages} />
        ))}
      </ul>
    </Panel>
  );
}

interface RecentProps {
  readonly message: Message;
  readonly messages: Messages;
}

function Recent({ message, messages }: RecentProps): JSX.Element {
  const [isListening, setListening] = useState(false);
  const text = `${message.name} ${message.input}`.trim();

  function onKeyDown(event: KeyboardEvent): void {
    if (!isListening || isShortcut(event) || RESERVED.test(event.code)) return;
    event.preventDefault();
    event.stopPropagation();
    messages.bind(message, event.code === 'Escape' ? undefined : event.code);
    setListening(false);
  }
  function listen(button: HTMLElement): void {
    // Safari does not focus a button that is clicked.
    button.focus();
    setListening(true);
  }

  return (
    <li>
      <button
        type="button"
        class="quiet again"
        title="Send again"
        onClick={() => messages.send(message)}
      >
        <code>{text}</code>
      </button>
      <button
        type="button"
        class="quiet"
        aria-label={`Key for ${text}`}
        onClick={(event) => listen(event.currentTarget)}
        onKeyDown={onKeyDown}
        onBlur={() => setListening(false)}
      >
        {isListening ? 'Press a key…' : message.key ? <kbd>{keyName(message.key)}</kbd> : 'Set key'}
      </button>
      <button
        type="button"
        class="quiet"
        aria-label={`Forget ${text}`}
        onClick={() => messages.forget(message)}
      >
        ×
      </button>
    </li>
  );
}
