using Microsoft.Data.Sqlite;
using Rewriter.Publishing.Output;

namespace Rewriter;

/// <summary>The shop of <c>mappings/</c> and <c>workloads/</c>, built into the program: its files, once written to a folder.</summary>
internal sealed record Sample(string Folder)
{
    private const string Prefix = "sample/";

    public string MappingFile => Path.Combine(Folder, "shop.json");

    public string DatabaseFile => Path.Combine(Folder, "shop.db");

    /// <summary>A workload for each of its three partners.</summary>
    public string WorkloadsFolder => Path.Combine(Folder, "workloads");

    public PublicationOptions Options => new() { MappingFile = MappingFile, Database = DatabaseFile };

    /// <summary>The SQL that makes its tables and rows, in SQLite or in PostgreSQL.</summary>
    public static string Sql => Read(Prefix + "shop.sql");

    /// <summary>Writes the files that the folder lacks. One that is there stays as it is, since its owner may have changed it.</summary>
    public static Sample WriteTo(string folder)
    {
        foreach (
            var name in typeof(Sample).Assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            var path = Path.Combine(folder, name[Prefix.Length..]);
            Create(path, file => Copy(name, file));
            if (Path.GetExtension(path) == ".sql")
            {
                Create(Path.ChangeExtension(path, ".db"), file => Seed(file, Read(name)));
            }
        }

        return new Sample(folder);
    }

    private static void Create(string file, Action<string> write)
    {
        if (!File.Exists(file))
        {
            AtomicFile.WriteByName(file, write);
        }
    }

    private static void Seed(string file, string sql)
    {
        using var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = file, Pooling = false }.ToString());
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = $"BEGIN; {sql} COMMIT;";
        command.ExecuteNonQuery();
    }

    private static void Copy(string name, string file)
    {
        using var content = typeof(Sample).Assembly.GetManifestResourceStream(name)!;
        using var copy = File.Create(file);
        content.CopyTo(copy);
    }

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Sample).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
