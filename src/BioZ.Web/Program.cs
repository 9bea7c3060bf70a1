using BioZ.Web.CommandLine;

return await Cli.RunAsync(args);
