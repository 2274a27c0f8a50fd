'use strict';
// Whatever comes from the server is put in place as text, never as markup.

const REFRESH_MILLIS = 2000;
const CHART_SECONDS = 600;

const byId = id => document.getElementById(id);
const say = (id, text) => { byId(id).textContent = text; };

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const row = (...cells) => element('tr', '', ...cells.map(cell => element('td', '', cell)));
const count = n => n.toLocaleString('en', {maximumFractionDigits: n < 100 ? 1 : 0});
const percent = fraction => `${(100 * fraction).toFixed(1)}%`;
const millis = n => n === null ? '–' : `${count(n)} ms`;
const listed = counts => Object.entries(counts).map(([key, n]) => `${key} ${count(n)}`).join(', ');

function duration(seconds) {
  const [size, unit] = [[86400, 'days'], [3600, 'hours'], [60, 'minutes']]
      .find(([size]) => seconds >= 2 * size) ?? [1, 'seconds'];
  return `${Math.floor(seconds / size)} ${unit}`;
}

/** Returns a round number that is no less than any of the values. */
function scaleFor(values) {
  const most = Math.max(1, ...values);
  const power = 10 ** Math.floor(Math.log10(most));
  return power * [1, 2, 3, 4, 6, 8, 10].find(step => step * power >= most);
}

async function call(route, method) {
  // Not against location.href, which fetch refuses if it holds a password.
  const url = new URL(route, location.origin + location.pathname);
  const response = await fetch(url, {method});
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

function showTiles(stats) {
  say('uptime', `for ${duration(stats.uptimeSeconds)}`);
  say('rate', count(stats.queriesPerSecond));
  say('rate-note', `last minute; ${count(stats.queries)} in all`);
  say('hits', stats.hitRate === null ? '–' : percent(stats.hitRate));
  say('hits-note', `${count(stats.cacheEntries)} entries, ${count(stats.cacheBytes / 2 ** 20)} MB cached`);
  say('wait', millis(stats.latency.medianMillis));
  say('wait-note', stats.latency.p95Millis === null ? 'no miss yet' : `median; 95% within ${millis(stats.latency.p95Millis)}`);
  say('blocked', stats.blocked === null ? '–' : count(stats.blocked));
  say('blocked-note', stats.blocked === null ? 'no block list is set' : `${percent(stats.blocked / (stats.queries || 1))} of queries`);
}

function showRates({history, historySeconds}) {
  const top = scaleFor(history.map(rate => rate.all));
  const {width, height} = document.querySelector('svg').viewBox.baseVal;
  const x = i => width * (1 - (history.length - 1 - i) * historySeconds / (CHART_SECONDS - historySeconds));
  say('chart-top', count(top));
  for (const series of ['all', 'waited']) {
    const line = history.map((rate, i) => `${x(i)},${height * (1 - rate[series] / top)}`);
    // The outline closes outside the picture, so that only the line itself is drawn.
    const floor = [`${width + 9},${height + 9}`, `${x(0)},${height + 9}`];
    const beyond = history.slice(-1).map(rate => `${width + 9},${height * (1 - rate[series] / top)}`);
    byId(`chart-${series}`).setAttribute('points', [...line, ...beyond, ...floor].join(' '));
  }
}

function showLatency(buckets) {
  const top = scaleFor(buckets.map(bucket => bucket.count));
  const label = ({upToMillis: ms}) => ms === null ? '∞' : ms >= 1000 ? `${ms / 1000}k` : `${ms}`;
  say('latency-top', count(top));
  byId('latency').replaceChildren(...buckets.map(bucket => {
    const column = element('div', '');
    column.style.height = percent(bucket.count / top);
    column.title = count(bucket.count);
    return column;
  }));
  byId('latency-axis').replaceChildren(...buckets.map(bucket => element('span', '', label(bucket))));
}

function showUpstream({forwarders, responses, failures, medianMillis}) {
  byId('forwarders').replaceChildren(...forwarders.map(server => row(
      server.server,
      element('span', 'quiet', server.zone === '.' ? 'all names' : server.zone),
      element('span', `state ${server.state}`, server.state),
      millis(server.roundTripMillis))));
  say('upstream-note',
      (forwarders.some(server => server.zone === '.') ? '' : 'Resolving from the root servers. ')
      + `Responses: ${count(responses)}`
      + (medianMillis === null ? '' : `, half of them within ${millis(medianMillis)}`)
      + `. Failures: ${count(failures)}.`);
}

function showRanking(id, entries) {
  const table = byId(id);
  // Redrawing would take away a name that is being copied.
  if (!getSelection().isCollapsed && table.contains(getSelection().anchorNode)) {
    return;
  }
  table.replaceChildren(...entries.map(entry => {
    const bar = element('div', 'bar');
    bar.style.width = percent(entry.count / entries[0].count);
    return row(entry.name, bar, count(entry.count));
  }));
}

function showReplies({rcodes, protocols, rejected}) {
  showRanking('rcodes', Object.entries(rcodes)
      .map(([name, n]) => ({name, count: n}))
      .sort((a, b) => b.count - a.count));
  say('replies-note', (listed(protocols) ? `By protocol: ${listed(protocols)}.` : 'None yet.')
      + (listed(rejected) ? ` Turned away: ${listed(rejected)}.` : ''));
}

function showNames(id, entries) {
  showRanking(id, entries ?? []);
  say(`${id}-note`, !entries ? 'Names are counted only if top-names is on.' : entries.length ? '' : 'None yet.');
}

function showState(state, text) {
  byId('state').className = `state ${state}`;
  say('state', text);
  document.querySelector('main').classList.toggle('stale', state === 'down');
}

async function refresh() {
  try {
    const stats = await call('stats', 'GET');
    showTiles(stats);
    showRates(stats);
    showLatency(stats.latency.buckets);
    showUpstream(stats.upstream);
    showReplies(stats);
    showNames('asked', stats.topNames?.asked);
    showNames('most-blocked', stats.topNames?.blocked);
    showState('up', 'running');
  } catch (error) {
    showState('down', 'no contact');
    say('uptime', error.message);
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

/** Merges the ways to each record, by aliases and A6 links, into one tree. */
function treeOf(replies) {
  const root = new Map();
  for (const {type, records} of replies) {
    const aliases = records.filter(record => record.type !== type);
    const finals = records.filter(record => record.type === type);
    const paths = finals.map(record => [...aliases, ...record.chain, {...record, final: true}]);
    for (const path of [aliases, ...paths]) {
      let level = root;
      for (const record of path) {
        const key = JSON.stringify([record.name, record.type, record.data]);
        if (!level.has(key)) {
          level.set(key, {record, children: new Map()});
        }
        level = level.get(key).children;
      }
    }
  }
  return root;
}

function drawn(level) {
  return element('ul', '', ...[...level.values()].map(({record, children}) => element('li', '',
      element('div', record.final ? 'record final' : 'record',
          element('span', '', record.name),
          element('b', '', record.type),
          element('span', 'data', record.data),
          element('span', 'quiet', `TTL ${record.ttl}`)),
      ...(children.size ? [drawn(children)] : []))));
}

function verdict({type, rcode, records, secure, micros, errors}) {
  const found = records.some(record => record.type === type);
  const words = {NOERROR: found ? 'found' : 'no data', NXDOMAIN: 'no such name'};
  const blocked = errors.some(error => error.ede === 15);
  const state = blocked || !words[rcode] ? 'down' : found ? 'up' : 'untried';
  return element('p', '',
      element('span', `state ${state}`, `${type}: ${blocked ? 'blocked' : words[rcode] ?? rcode}`),
      ` in ${millis(micros / 1000)}`,
      secure ? '; validated by DNSSEC' : '',
      ...errors.map(error => `; ${error.reason || `extended error ${error.ede}`}`));
}

let latestLookup = 0;

async function lookUp(event) {
  event.preventDefault();
  const ticket = ++latestLookup;
  const name = byId('name').value;
  byId('result').replaceChildren(element('p', '', 'Looking up…'));
  let shown;
  try {
    const all = await Promise.all(byId('type').value.split(' ').map(
        type => call(`lookup?${new URLSearchParams({name, type})}`, 'POST')));
    // An address is looked up as PTR, whichever types were asked for.
    const replies = [...new Map(all.map(reply => [reply.type, reply])).values()];
    shown = [...replies.map(verdict), drawn(treeOf(replies))];
  } catch (error) {
    shown = [element('p', '', element('span', 'down', error.message))];
  }
  if (ticket === latestLookup) {
    byId('result').replaceChildren(...shown);
  }
}

byId('lookup').addEventListener('submit', lookUp);
refresh();
