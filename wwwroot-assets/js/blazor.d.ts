/** The part of blazor.web.js that our scripts use. */
declare const Blazor: {
  start(options: {
    ssr: { disableDomPreservation: boolean };
    circuit: {
      configureSignalR(connection: { withServerTimeout(milliseconds: number): unknown }): void;
      reconnectionHandler: { onConnectionDown(): void; onConnectionUp(): void };
    };
  }): Promise<void>;

  /** False if the server no longer knows this page. */
  reconnect(): Promise<boolean>;
  pauseCircuit(): Promise<boolean>;
};
