import { render } from "preact";
import { App } from "./App";
import { connect } from "./state/connection";
import { keepJobsFresh } from "./state/jobs";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/create.css";
import "./styles/job.css";
import "./styles/library.css";

render(<App />, document.getElementById("studio") ?? document.body);
void connect();
void keepJobsFresh();
