import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { connect } from 'formbinding/server';
import { findProgram } from '../support/needs.js';
import { run } from '../support/processes.js';

const PROVIDER = process.env.GALERA_PROVIDER ?? '/usr/lib/galera/libgalera_smm.so';
const MARIADBD = findProgram('MARIADBD_PATH', ['mariadbd']) ?? '/usr/sbin/mariadbd';

export const hasGalera = () => existsSync(PROVIDER) && existsSync(MARIADBD) && !!findProgram('', ['rsync']);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** MariaDB does not run as root, and neither does the rsync that copies a node's data. */
async function serverUser() {
  if (process.getuid?.() !== 0) return {};
  const idOf = async (flag) => Number((await run('id', [flag, 'mysql'])).stdout);
  return { uid: await idOf('-u'), gid: await idOf('-g') };
}

async function untilSynced(node) {
  const knex = connect(node.url);
  try {
    for (
      const end = Date.now() + 120_000;
      Date.now() < end && node.child.exitCode === null;
      await pause(250)
    ) {
      const status = await knex.raw("show status like 'wsrep_local_state_comment'").catch(() => undefined);
      if (status?.[0][0].Value === 'Synced') return;
    }
    throw new Error(`A Galera node did not start:\n${readFileSync(node.log, 'utf8').slice(-4000)}`);
  } finally {
    await knex.destroy();
  }
}

/** Three Galera nodes on loopback, each with ports and a folder of its own. */
export class Galera {
  nodes = [];

  async start() {
    this.user = await serverUser();
    this.folder = mkdtempSync(join(tmpdir(), 'formbinding-galera-'));
    const ports = await freePorts(12);
    this.nodes = [0, 1, 2].map((at) => {
      const [port, group, ist, sst] = ports.slice(at * 4);
      const data = join(this.folder, `node${at}`);
      return { port, group, ist, sst, data, log: `${data}.log`, url: `mysql://root@127.0.0.1:${port}/` };
    });
    for (const { data } of this.nodes) mkdirSync(data);
    if (this.user.uid)
      for (const path of [this.folder, ...this.nodes.map(({ data }) => data)])
        chownSync(path, this.user.uid, this.user.gid);
    const [first, ...others] = this.nodes;
    const install = [
      '--no-defaults',
      `--datadir=${first.data}`,
      '--auth-root-authentication-method=normal',
      '--innodb-log-file-size=8M',
    ];
    const [code] = await once(
      spawn('mariadb-install-db', install, { ...this.user, cwd: this.folder, stdio: 'ignore' }),
      'exit',
    );
    if (code) throw new Error('mariadb-install-db failed.');
    await this.startNode(first, ['--wsrep-new-cluster']);
    for (const node of others) await this.startNode(node);
  }

  async startNode(node, extra = []) {
    const addresses = `gmcast.listen_addr=tcp://127.0.0.1:${node.group};ist.recv_addr=127.0.0.1:${node.ist}`;
    const settings = {
      datadir: node.data,
      port: node.port,
      'bind-address': '127.0.0.1',
      socket: `${node.data}.sock`,
      'log-error': node.log,
      'innodb-log-file-size': '8M',
      'innodb-buffer-pool-size': '32M',
      'innodb-autoinc-lock-mode': 2,
      'binlog-format': 'ROW',
      'wsrep-on': 'ON',
      'wsrep-provider': PROVIDER,
      'wsrep-provider-options': `${addresses};gcache.size=16M`,
      'wsrep-cluster-address': `gcomm://${this.nodes.map(({ group }) => `127.0.0.1:${group}`)}`,
      'wsrep-node-address': `127.0.0.1:${node.group}`,
      'wsrep-node-name': `node${node.port}`,
      'wsrep-sst-method': 'rsync',
      'wsrep-sst-receive-address': `127.0.0.1:${node.sst}`,
    };
    const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
    // In a group of its own, so that what it starts ends with it.
    node.child = spawn(MARIADBD, ['--no-defaults', ...flags, ...extra], {
      ...this.user,
      cwd: this.folder,
      stdio: 'ignore',
      detached: true,
    });
    node.exited = once(node.child, 'exit');
    await untilSynced(node);
  }

  async kill({ child, exited }) {
    if (child && child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
    await exited;
  }

  async stop() {
    await Promise.all(this.nodes.map((node) => this.kill(node)));
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
