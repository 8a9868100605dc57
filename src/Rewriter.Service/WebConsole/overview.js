// All that is only read: the list of clients, and one client's figures and history.
import { $, h, show } from './dom.js';
import { count, duration, moment, percent, relative, size } from './format.js';

const mostListed = 200;
const causes = { schedule: 'schedule', request: 'request', mapping: 'new mapping', upgrade: 'upgrade' };

const savedShare = document => document?.fullBytes > 0 ? document.bytesSaved / document.fullBytes : undefined;

const timeOf = run => run.finishedAt ?? run.queuedAt;

export function drawList(clients, current) {
  const wanted = $('#find').value.trim().toLowerCase();
  const found = clients.filter(client => client.name.toLowerCase().includes(wanted));
  $('#find').hidden = clients.length <= 8 && !wanted;
  $('#clients-note').textContent = found.length > mostListed ? `And ${count(found.length - mostListed, 'other')}.` : '';
  show($('#clients'), found.slice(0, mostListed).map(client => entry(client, client.name === current)));
}

function entry({ name, document, lastRun, nextRun }, isCurrent) {
  const saved = savedShare(document);
  const bar = h('div');
  bar.style.width = `${100 * (saved ?? 0)}%`;
  return h('li', {}, h('a', { href: `#/${name}`, 'data-key': name, 'aria-current': isCurrent && 'page' },
    h('div', { class: 'row' }, h('strong', {}, name), saved !== undefined && h('span', { class: 'push faint' }, `${size(document.bytesSaved)} saved`)),
    h('div', { class: 'share' }, saved !== undefined && bar),
    h('div', { class: 'row' },
      h('span', { class: `state ${lastRun?.state ?? ''}` },
        !lastRun ? 'never run' : lastRun.finishedAt ? `${lastRun.state === 'failed' ? 'failed' : 'ran'} ${relative(timeOf(lastRun))}` : lastRun.state),
      h('span', { class: 'push faint' }, nextRun ? `next ${relative(nextRun)}` : 'on request'))));
}

export function drawClient({ name, mapping, parameters, schedule, timeZone, document, lastRun, nextRun }) {
  const saved = savedShare(document);
  const figure = (title, value, note) => h('div', {}, h('dt', {}, title), h('dd', {}, value, h('small', {}, note)));
  show($('#name'), name);
  show($('#about'), [`Mapping ${mapping}`, ...Object.entries(parameters ?? {}).map(pair => pair.join(' = '))].join(' · '));
  $('#download').ariaDisabled = String(!document);
  show($('#figures'),
    figure('Document', document ? size(document.bytes) : 'none yet',
      !document ? 'the first run makes it' : document.isForOlderWorkload ? 'made for an earlier workload' : `changed ${relative(document.changedAt)}`),
    figure('Saved', saved === undefined ? '–' : percent(saved), saved === undefined ? 'not measured yet' : `of the full ${size(document.fullBytes)}`),
    figure('Last run', lastRun?.state ?? 'never', lastRun ? relative(timeOf(lastRun)) : 'press Run now'),
    figure('Next run', nextRun ? relative(nextRun) : 'on request', schedule ? `${schedule} in ${timeZone}` : 'no schedule'));
}

export function drawHistory(runs) {
  const number = text => h('td', { class: 'number' }, text);
  show($('#history'), runs.length === 0 ? h('tr', {}, h('td', { colspan: 7, class: 'faint' }, 'No runs yet.')) : runs.map(run => h('tr', {},
    h('td', {}, moment(run.queuedAt)),
    h('td', {}, h('span', { class: `state ${run.state}` }, run.state)),
    h('td', {}, causes[run.cause]),
    number(run.finishedAt && duration(new Date(run.finishedAt) - new Date(run.startedAt))),
    number(run.rows?.toLocaleString('en')),
    number(run.bytes != null && size(run.bytes)),
    h('td', { class: run.error ? 'error' : 'faint' }, [
      run.error && `${run.error.message} ${run.error.remedy}`,
      run.retryAt && `Next attempt ${relative(run.retryAt)}.`,
      run.attempts > 1 && `${count(run.attempts, 'attempt')}.`,
      ...run.warnings,
    ].filter(Boolean).join(' ')))));
}
