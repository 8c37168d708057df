import './styles/tokens.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/surfaces.css';
import './styles/shell.css';
import { render } from 'preact';
import { followLinks } from './lib/router.js';
import { App } from './shell/app.js';
import { applyTheme } from './shell/theme.js';

applyTheme();
followLinks();
render(<App />, document.body.appendChild(document.createElement('div')));
