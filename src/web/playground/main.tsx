import '../console/base.css';
import './playground.css';
import { type JSX, render } from 'preact';
import { useState } from 'preact/hooks';
import { Entrance } from './entrance.js';
import { Screen } from './screen.js';
import type { Visit } from './visit.js';

function Playground(): JSX.Element {
  const [{ visit, farewell }, setState] = useState<{ visit?: Visit; farewell?: string }>({});
  function enter(visit: Visit): void {
    setState({ visit });
    void visit.ended.then((farewell) => setState({ farewell }));
  }
  return visit ? <Screen visit={visit} /> : <Entrance farewell={farewell} onEnter={enter} />;
}

render(<Playground />, document.body.appendChild(document.createElement('div')));
